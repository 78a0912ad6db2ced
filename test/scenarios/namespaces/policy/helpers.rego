package helpers

limit := 3
