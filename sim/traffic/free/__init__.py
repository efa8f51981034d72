"""`traffic: free`: vehicles pass through each other, and wait only at doors and closed lanes.

It borrows the search of `reserve`, with nothing reserved, so both choose alike among equal ways.
"""
