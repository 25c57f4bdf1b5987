"""inkspec: an executable specification of classic document-image filters.

Start with walkthrough.md. docs/architecture.md maps the modules.
"""
