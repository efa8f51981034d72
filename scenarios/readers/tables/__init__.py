"""Tables as people save them: CSV or a workbook in, named columns of checked values out.

Uses no other reader.
"""
