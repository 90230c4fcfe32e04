/** Runs {@code ./sluice} as a user would. */
@NullMarked
package dev.sluice.itests.support;

import org.jspecify.annotations.NullMarked;
