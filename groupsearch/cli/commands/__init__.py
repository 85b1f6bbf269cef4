"""One module per command, each with HELP, configure(parser) and run(args).

Every module here is imported by --help, so each imports the mathematics inside run().
"""
