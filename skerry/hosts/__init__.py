"""Where turns run. A host carries calls, and knows nothing of settings or plans."""
