"""Where each family comes from. Kept apart from the families, which take a second to import."""

CITATIONS = {
    "chan-xiong": 'C. H. Chan and M. Xiong, "Construction of Unit-Memory MDS Convolutional Codes"',
    "sgr": 'R. Smarandache, H. Gluesing-Luerssen and J. Rosenthal, "Constructions for MDS-Convolutional Codes"',
    "lampos-sison": 'J. M. Lampos and V. Sison, "Systematic Unit-Memory Binary Convolutional Codes from Linear Block'
    ' Codes over F_(2^r) + v F_(2^r)"',
    "hurley": 'T. Hurley, "Ultimate linear block and convolutional codes"',
    "published": "A published table or standard",
    "block": "A classical construction of block codes",
    "records": "This catalogue's own records",
    "contributed": "Contributed",
}
