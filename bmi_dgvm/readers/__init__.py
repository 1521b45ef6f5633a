"""Readers of what users bring: model output, weather, land use, inventories and maps."""
