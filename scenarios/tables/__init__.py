"""Tables as people save them: CSV or xlsx in, named columns of checked values out."""
