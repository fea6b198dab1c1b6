"""Calculation reports. `page` writes one, from the chapters that `result` or `drive` makes of `blocks`."""
