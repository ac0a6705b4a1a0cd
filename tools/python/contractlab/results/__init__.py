"""Result files as arrays and tables. It needs neither the compiled module nor matplotlib."""
