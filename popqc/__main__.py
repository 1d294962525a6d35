from popqc.cli import main

main()
