# For the scripts that tools/test-installing.sh runs, inside a fresh Debian system.

install_packages() {
    apt-get install -y -qq --no-install-recommends "$@" > /tmp/apt.log 2>&1 || { cat /tmp/apt.log; exit 1; }
}

# The server listens only on its socket, since the network is the machine's own.
start_server() {
    major=$(ls /usr/lib/postgresql)
    pg_ctlcluster "$major" main start -o '-c listen_addresses='
}

sql() {
    database=$1
    shift
    runuser -u postgres -- psql -XqAt -v ON_ERROR_STOP=1 -d "$database" "$@"
}

expect() {
    [ "$1" = "$2" ] || { echo "Expected '$1', and got '$2'" >&2; exit 1; }
}

make_database() {
    sql postgres -c "CREATE DATABASE $1"
    sql "$1" -f examples/sample.sql -c 'CREATE EXTENSION pg_contraction CASCADE' \
        -c "SELECT FROM pgr_chCreate('roads', 'TABLE edges')"
}

expect_a_route() {
    expect 5 "$(sql "$1" -c "SELECT max(agg_cost) FROM pgr_chDijkstra('roads', 1, 17)")"
}

expect_no_compiler() {
    expect '' "$(find /usr/bin -name cc -o -name 'gcc*' -o -name 'clang*')"
}

apt-get update -qq || echo "Using the package lists that debootstrap left."
