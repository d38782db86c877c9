//! Workspaces on disk.
