"""The exit statuses of every command."""

SETTLED, FAILED, BAD_INPUT, UNSETTLED = range(4)
