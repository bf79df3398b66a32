"""Public data. A study's input names a `source`, and the module of that name fetches it.

`study.orders` works out what to fetch, with no network. A source's `write(path, download)` then
joins pieces from the cache into one file that the ordinary readers take. Snakemake knows only that
file, so nothing that it deletes or reruns can cost a download.
"""
