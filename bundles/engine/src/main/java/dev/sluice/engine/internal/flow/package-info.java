/** How a stream moves through steps: plans, fan-out under a window, and ordered results. */
@NullMarked
package dev.sluice.engine.internal.flow;

import org.jspecify.annotations.NullMarked;
