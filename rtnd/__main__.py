from rtnd.cli import main

main()
