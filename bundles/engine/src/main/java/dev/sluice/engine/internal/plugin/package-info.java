/** The plug-ins that are present, and the leases that keep them while streams use them. */
@NullMarked
package dev.sluice.engine.internal.plugin;

import org.jspecify.annotations.NullMarked;
