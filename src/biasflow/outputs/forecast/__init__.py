"""forecasts/<start date>/: what `biasflow forecast` issues."""
