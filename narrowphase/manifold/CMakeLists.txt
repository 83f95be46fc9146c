cairn_sources()
