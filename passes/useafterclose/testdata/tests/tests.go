// Tests often use closed things on purpose.
package tests
