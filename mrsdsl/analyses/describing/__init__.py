"""The paragraphs, tables and charts that several descriptions use."""
