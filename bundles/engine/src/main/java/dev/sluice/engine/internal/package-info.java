/** The engine's services, and the sources, sinks and pipelines that they lend out. */
@NullMarked
package dev.sluice.engine.internal;

import org.jspecify.annotations.NullMarked;
