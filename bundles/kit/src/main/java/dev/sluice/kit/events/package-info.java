/** The syntax of server-sent events. */
@NullMarked
package dev.sluice.kit.events;

import org.jspecify.annotations.NullMarked;
