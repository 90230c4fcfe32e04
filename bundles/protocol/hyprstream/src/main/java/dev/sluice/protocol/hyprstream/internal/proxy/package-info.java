/**
 * The proxy: admission and forwarding take the time and events, and one class drives them.
 *
 * <p>Its counters start with {@code hyprstream.}. {@code registered} counts new topics, and {@code
 * resumed} and {@code resume.missed} the resumes whose MAC was and was not in the buffer. Under
 * {@code refused.}, each {@code Refusal} counts registrations, {@code subscription} partial topics,
 * {@code resume} replays of a topic past 10 a second, and {@code connection} failed handshakes;
 * these also count what meets a limit. Under {@code dropped.} are the messages that no subscriber
 * was sent. A subscriber counts {@code dropped.forged} and {@code gaps}.
 *
 * <p>While the transport {@code zeromq} holds a publisher back, it cannot read that publisher's
 * heartbeats. It sends answers all the same, so that libzmq does not hang up.
 */
@NullMarked
package dev.sluice.protocol.hyprstream.internal.proxy;

import org.jspecify.annotations.NullMarked;
