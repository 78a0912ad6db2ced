package main

deny contains "from main" if input.name
