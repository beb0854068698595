"""The method for a mean or a wide tail: every scenario is routed on its own, and only the loads meet in a program."""
