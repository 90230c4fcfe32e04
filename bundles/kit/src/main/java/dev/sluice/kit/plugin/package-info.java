/** The bases of steps, connectors and services. */
@NullMarked
package dev.sluice.kit.plugin;

import org.jspecify.annotations.NullMarked;
