from pg_contraction.cli.main import main

raise SystemExit(main())
