package main

deny contains "x" if startwith(input.name, "a")
