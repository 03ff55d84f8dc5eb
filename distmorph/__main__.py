from distmorph.cli import main

main()
