"""wagonlife's pipelines. Private: programs use the commands and the SQL views listed in docs/commands.md."""

__version__ = "0.4.0"
