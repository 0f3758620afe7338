# What the kernels use of the C compiler and of POSIX threads, beyond Cython's own declarations.

from posix.signal cimport sigset_t

cdef extern from * nogil:
    const bint CHECKED "PG_CONTRACTION_CHECKED"
    const int SEQUENTIAL "__ATOMIC_SEQ_CST"
    long long atomic_add "__atomic_fetch_add" (long long *value, long long amount, int order)
    long long atomic_load "__atomic_load_n" (long long *value, int order)
    void atomic_store "__atomic_store_n" (long long *value, long long new, int order)
    int lowest_bit "__builtin_ctzll" (unsigned long long word)
    int leading_zeros "__builtin_clzll" (unsigned long long word)
    int count_bits "__builtin_popcountll" (unsigned long long word)
    void prefetch "__builtin_prefetch" (const void *address)

# A function that returns `wide_void` may use AVX2, and may be called only if `has_wide_vectors()`.
# Every 64-bit ARM has NEON, so there the compiler needs no telling.
cdef extern from * nogil:
    """
    #ifdef __x86_64__
    #define WIDE_VOID __attribute__((target("avx2"), flatten)) void
    #define HAS_WIDE_VECTORS() __builtin_cpu_supports("avx2")
    #else
    #define WIDE_VOID void
    #define HAS_WIDE_VECTORS() 0
    #endif
    """
    ctypedef void wide_void "WIDE_VOID"
    bint has_wide_vectors "HAS_WIDE_VECTORS" ()

cdef extern from "<dlfcn.h>":
    void *RTLD_DEFAULT

cdef extern from "<sched.h>" nogil:
    int sched_yield()

cdef extern from "<signal.h>" nogil:
    const int SIG_SETMASK
    int pthread_sigmask(int how, const sigset_t *new, sigset_t *old)

cdef extern from "<pthread.h>" nogil:
    ctypedef struct pthread_t:
        pass
    ctypedef struct pthread_mutex_t:
        pass
    ctypedef struct pthread_cond_t:
        pass
    int pthread_create(pthread_t *, void *, void *(*)(void *) noexcept nogil, void *)
    int pthread_join(pthread_t, void **)
    int pthread_mutex_init(pthread_mutex_t *, void *)
    int pthread_mutex_destroy(pthread_mutex_t *)
    int pthread_mutex_lock(pthread_mutex_t *)
    int pthread_mutex_unlock(pthread_mutex_t *)
    int pthread_cond_init(pthread_cond_t *, void *)
    int pthread_cond_destroy(pthread_cond_t *)
    int pthread_cond_wait(pthread_cond_t *, pthread_mutex_t *)
    int pthread_cond_broadcast(pthread_cond_t *)

ctypedef int (*TrimFunction)(size_t) noexcept nogil
ctypedef void *(*RemapFunction)(void *, size_t, size_t, int, ...) noexcept nogil
