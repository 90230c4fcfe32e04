/** Each benchmark beside its peer, in one run. */
@NullMarked
package dev.sluice.itests.benchmarks;

import org.jspecify.annotations.NullMarked;
