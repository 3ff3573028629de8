// Tests that fail, or expect a call to, leak nothing.
package tests
