"""The worksheet on a screen: sorted, filtered, read a page at a time, and kept up to date edit by edit."""
