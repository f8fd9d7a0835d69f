"""Quadrature, special functions and argument checks that two or more papers use."""
