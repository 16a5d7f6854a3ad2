"""Reading and writing bibliographic descriptions: GOST and MARC."""
