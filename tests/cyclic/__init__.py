"""Tests of event graphs, cycle times and markings."""
