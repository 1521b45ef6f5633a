name: Dgvm
language: python
package: bmi_dgvm
class: BmiDgvm
