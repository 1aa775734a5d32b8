"""Models of other libraries in, reduced models or exact values out."""
