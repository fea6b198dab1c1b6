"""Results on disk: NetCDF files, the pieces of an unfinished run, and safe writing. It knows no job."""
