/** The proxy: admission and forwarding take the time and events, and one class drives them. */
@NullMarked
package dev.sluice.protocol.hyprstream.internal.proxy;

import org.jspecify.annotations.NullMarked;
