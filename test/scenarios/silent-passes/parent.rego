package main

sub.deny contains "from the parent" if input.kind
