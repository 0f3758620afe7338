# The life of the Debian package. Two are given: that of the last release, and today's.
old=$(find . -name '*.deb' | sort -V | head -n 1)
new=$(find . -name '*.deb' | sort -V | tail -n 1)
package=$(dpkg-deb --field "$new" Package)

version_of() { dpkg-deb --field "$1" Version; }
engine_of() { sql "$1" -c 'SELECT _pgc_engine()'; }
leftovers() { find /usr -name '*pg?contraction*'; }

install_packages "$new"
expect_no_compiler
start_server
make_database first
expect_a_route first
engine=/usr/lib/postgresql/$major/lib/pg_contraction/$(version_of "$new")
expect "$(find "$engine" -name '*.py' | wc -l)" "$(find "$engine" -name '*.pyc' | wc -l)"
install_packages --reinstall "$new"
expect_a_route first
sql postgres -c 'DROP DATABASE first'
dpkg --remove "$package"
expect '' "$(leftovers)"

install_packages "$old"
make_database waiting
make_database updated
install_packages "$new"
sql updated -c 'ALTER EXTENSION pg_contraction UPDATE'
expect "$(version_of "$old") $(version_of "$new")" "$(engine_of waiting) $(engine_of updated)"
expect_a_route waiting
expect_a_route updated
dpkg --purge "$package"
expect '' "$(leftovers)"
