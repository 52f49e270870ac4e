from sparewise_dashboard.cli import main

main()
