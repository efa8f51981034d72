"""The time-window controller. docs/architecture.md says why it cannot deadlock.

Uses what `traffic` shares among controllers.
"""
