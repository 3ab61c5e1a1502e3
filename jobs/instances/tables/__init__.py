"""Tables as people save them: from CSV or a workbook to cells, column roles and numbers."""
