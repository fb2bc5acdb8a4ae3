from tickerasr.cli.main import main

main()
