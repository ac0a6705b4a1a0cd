"""Sphinx's settings. `tools/site` builds the manual with them."""
import contractlab

project = "contractlab"
release = contractlab.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc"]
html_theme = "furo"
html_show_copyright = False
default_role = "code"
highlight_language = "text"
myst_heading_anchors = 3
autodoc_default_options = {"members": True}
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_class_signature = "separated"
