/* Kernels are compiled once for each instruction set, and the loader picks one. All of them give the same bits: the
 * source fixes the order of every sum, and the build forbids fused multiply-adds. */
#pragma once

#if defined(__x86_64__) && defined(__linux__) && !defined(__clang__)
#define SIMD_KERNEL __attribute__((target_clones("avx2", "default")))
#else
#define SIMD_KERNEL
#endif

/* Four doubles at any address that suits one. */
typedef double Quad __attribute__((vector_size(32), aligned(8), may_alias));

/* For the parts of a kernel, which must be compiled along with it. */
#define SIMD_INLINE static inline __attribute__((always_inline))
