/** Sinks that make text searchable. */
@NullMarked
package dev.sluice.connector.search.internal;

import org.jspecify.annotations.NullMarked;
