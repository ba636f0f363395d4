"""The one reader of tables: CSV, TSV, xlsx, Parquet, Arrow tables and data frames."""
