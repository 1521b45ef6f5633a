"""The tests. This file keeps another package named tests, such as pymt's, from hiding ours."""
