"""The windows of test mode and of the self-test."""
