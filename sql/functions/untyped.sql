-- Calls whose arguments have no types yet: quoted literals, and the parameters of many drivers.
-- The server cannot choose between a form with `directed` second and one with an array there, but
-- it prefers text to both. These forms then choose by the look of the second argument.

CREATE FUNCTION _pgc_argument(
    second text, if_array text, otherwise text, default_value text
) RETURNS text LANGUAGE sql IMMUTABLE BEGIN ATOMIC
    SELECT coalesce(
        nullif(CASE WHEN second ~ '^[[:space:]]*[[{]' THEN if_array ELSE otherwise END, 'DEFAULT'),
        default_value);
END;
COMMENT ON FUNCTION _pgc_argument(text, text, text, text) IS
'Internal: an argument of the form that the second one selects.';

CREATE FUNCTION pgr_contraction(
    edges_sql text, second text, third text = 'DEFAULT', fourth text = 'DEFAULT',
    fifth text = 'DEFAULT',
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT COST 100000 BEGIN ATOMIC
    SELECT * FROM pgr_contraction(edges_sql,
        contraction_order => _pgc_argument(second, second, third, '{1,2}'::text)::bigint[],
        max_cycles => _pgc_argument(second, third, fourth, '1'::text)::int,
        forbidden_vertices => _pgc_argument(second, fourth, fifth, '{}'::text)::bigint[],
        directed => _pgc_argument(second, fifth, second, 'true'::text)::bool);
END;
COMMENT ON FUNCTION pgr_contraction(text, text, text, text, text) IS
'Either form of pgr_contraction, for arguments without types.';

CREATE FUNCTION pgr_contractionHierarchies(
    edges_sql text, second text, third text = 'DEFAULT',
    OUT type text, OUT id bigint, OUT contracted_vertices bigint[],
    OUT source bigint, OUT target bigint, OUT cost float8, OUT metric bigint, OUT vertex_order bigint
) RETURNS SETOF record LANGUAGE sql VOLATILE STRICT COST 100000 BEGIN ATOMIC
    SELECT * FROM pgr_contractionHierarchies(edges_sql,
        forbidden_vertices => _pgc_argument(second, second, third, '{}'::text)::bigint[],
        directed => _pgc_argument(second, third, second, 'true'::text)::bool);
END;
COMMENT ON FUNCTION pgr_contractionHierarchies(text, text, text) IS
'Either form of pgr_contractionHierarchies, for arguments without types.';
