"""Parameters to batches to devices to NetCDF. Nothing here knows a particular model."""
