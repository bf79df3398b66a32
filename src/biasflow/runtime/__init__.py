"""What a job needs: paths, files, logs and fingerprints."""
