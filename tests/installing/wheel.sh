# The wheel as a library, as a command and as an extension.
install_packages postgresql python3-venv
start_server
install_packages "postgresql-plpython3-$major"
python3 -m venv /opt/venv
/opt/venv/bin/pip install --quiet ./*.whl
expect_no_compiler

expect 3.0 "$(/opt/venv/bin/python -c '
from pg_contraction import contraction_hierarchy
print(contraction_hierarchy([(1, 1, 2, 1.0, -1.0), (2, 2, 3, 2.0, -1.0)]).cost(1, 3))')"
expect 8 "$(/opt/venv/bin/pg-contraction contract --undirected < examples/sample.csv | wc -l)"
/opt/venv/bin/pg-contraction install
rm -r /opt/venv
make_database roads
expect_a_route roads
