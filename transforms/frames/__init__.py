"""Helpers for frames that every part of the transforms shares."""
