from certsort.cli import main

main()
