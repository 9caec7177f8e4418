# The compiled field-line tracer of contrib/plot.
