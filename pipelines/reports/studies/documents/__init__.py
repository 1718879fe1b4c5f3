"""A study as DOCX documents, laid out as the forms of GOST 34632-2020."""
