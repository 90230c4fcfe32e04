/** The supervisor, which keeps declared services and routes running on the plug-ins present. */
@NullMarked
package dev.sluice.engine.internal.gateway;

import org.jspecify.annotations.NullMarked;
