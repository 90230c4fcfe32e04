/** The {@code sluice} command line. */
@NullMarked
package dev.sluice.runtime.cli;

import org.jspecify.annotations.NullMarked;
