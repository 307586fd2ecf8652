;;; The run-time library of generated Lisp. A program gets the sections that it names; see runtime.rs.

;;> always
(defpackage #:generated (:use #:common-lisp))
(in-package #:generated)

;; The source tells N from n.
(eval-when (:compile-toplevel :load-toplevel :execute)
  (setf *readtable* (copy-readtable nil))
  (setf (readtable-case *readtable*) :invert))

(declaim (sb-ext:muffle-conditions style-warning sb-ext:compiler-note))

;;> stop-with
(defun stop-with (status control &rest details)
  (declare (type integer status) (type string control))
  (finish-output)
  (format *error-output* "error: ~?~%" control details)
  (finish-output *error-output*)
  (sb-ext:exit :code status :abort t))

;;> stop-at
(defun stop-at (reason)
  (declare (type string reason))
  (stop-with 1 "~a" reason))

;;> stop-with-text
(defun stop-with-text (reason)
  (declare (type string reason))
  (stop-at reason))

;;> no-value
(defun no-value () :no-value)

;;> has-value
(defun has-value (value) (not (eq value :no-value)))

;;> require-value
(defun require-value (value name)
  (declare (type string name))
  (if (has-value value) value (stop-with 1 "~a has no value" name)))

;;> not-eql
(defun not-eql (a b) (not (eql a b)))

;;> int-remainder
(defun int-remainder (a b)
  "Euclidean: it is never negative."
  (declare (type integer a b))
  (if (zerop b) (stop-at "division by zero") (mod a (abs b))))

;;> int-quotient
(defun int-quotient (a b)
  "Euclidean: what remains is never negative."
  (declare (type integer a b))
  (/ (- a (int-remainder a b)) b))

;;> int-power
(defun int-power (base exponent)
  (declare (type integer base exponent))
  (if (minusp exponent) (stop-at "an exponent is negative") (expt base exponent)))

;;> character-of
(defun character-of (code)
  (declare (type integer code))
  (if (or (<= 0 code #xd7ff) (<= #xe000 code #x10ffff))
      (code-char code)
      (stop-at "no character has this code")))

;;> text-of
(defun text-of (&rest pieces)
  "Joins strings and the codes of characters."
  (format nil "~{~a~}" (mapcar (lambda (piece) (if (integerp piece) (code-char piece) piece)) pieces)))

;;> text-join
(defun text-join (a b)
  (declare (type string a b))
  (concatenate 'string a b))

;;> text-first
(defun text-first (text)
  (declare (type string text))
  (if (zerop (length text)) (stop-at "an empty string has no first character") (char text 0)))

;;> text-rest
(defun text-rest (text)
  (declare (type string text))
  (text-first text)
  (subseq text 1))

;;> array-value
(defstruct (array-value (:conc-name array-))
  "The indices run from LOW to just below HIGH."
  (low 0 :type integer)
  (high 0 :type integer)
  (cells #() :type simple-vector))

;;> array-new
(defun array-new (low high)
  (declare (type integer low high))
  (let ((cells (make-array (max 0 (- high low)) :initial-element (no-value))))
    (the array-value (make-array-value :low low :high (max low high) :cells cells))))

;;> array-place
(defun array-place (array index)
  (declare (type array-value array) (type integer index))
  (unless (and (<= (array-low array) index) (< index (array-high array)))
    (stop-with 1 "the index ~d is out of bounds" index))
  (- index (array-low array)))

;;> array-cell
(defun array-cell (array index)
  (declare (type array-value array) (type integer index))
  (svref (array-cells array) (array-place array index)))

;;> array-get
(defun array-get (array index)
  (declare (type array-value array) (type integer index))
  (require-value (array-cell array index) "an element"))

;;> array-set
(defun array-set (array index value)
  (declare (type array-value array) (type integer index))
  (setf (svref (array-cells array) (array-place array index)) value))

;;> array-copy
(defun array-copy (array)
  (declare (type array-value array))
  (make-array-value :low (array-low array) :high (array-high array) :cells (copy-seq (array-cells array))))

;;> array-with
(defun array-with (array index value)
  (declare (type array-value array) (type integer index))
  (let ((copy (array-copy array)))
    (array-set copy index value)
    copy))

;;> data-value
(defstruct (data-value (:conc-name data-))
  "A value of a datatype; with no name, a tuple or a record."
  (name "" :type string)
  (fields #() :type simple-vector))

;;> data-new
(defun data-new (name &rest fields)
  (declare (type string name))
  (the data-value (make-data-value :name name :fields (coerce fields 'simple-vector))))

;;> data-is
(defun data-is (data name)
  (declare (type data-value data) (type string name))
  (string= (data-name data) name))

;;> data-field
(defun data-field (data index)
  (declare (type data-value data) (type integer index))
  (svref (data-fields data) index))

;;> closure-new
(defun closure-new (entry arity &optional given)
  "A function that collects its arguments one by one, and runs when it gets the last."
  (declare (type function entry) (type integer arity) (type list given))
  (lambda (argument)
    (if (= arity 1)
        (funcall entry (coerce (reverse (cons argument given)) 'simple-vector))
        (closure-new entry (1- arity) (cons argument given)))))

;;> apply-to
(defun apply-to (function argument)
  "An array is a function too."
  (if (functionp function) (funcall function argument) (array-get function argument)))

;;> any-infinity
(defun any-infinity (is-positive)
  (declare (type boolean is-positive))
  (if is-positive :infinity :minus-infinity))

;;> any-sign
(defun any-sign (a)
  "The sign of an integer; for an infinity, twice its sign."
  (case a (:infinity 2) (:minus-infinity -2) (t (signum a))))

;;> any-order
(defun any-order (a b)
  "Negative, zero or positive."
  (cond ((and (integerp a) (integerp b)) (- a b))
        ((typep a '(or string character)) (cond ((string< a b) -1) ((string> a b) 1) (t 0)))
        ((typep a 'boolean) (- (if a 1 0) (if b 1 0)))
        (t (- (any-sign a) (any-sign b)))))

;;> any-equal
(defun any-equal (a b)
  (typecase a
    (data-value (and (data-is a (data-name b)) (every #'any-equal (data-fields a) (data-fields b))))
    (array-value (and (= (array-low a) (array-low b))
                      (= (array-high a) (array-high b))
                      (every #'any-equal (array-cells a) (array-cells b))))
    (function (stop-at "these values cannot be compared"))
    (t (equal (require-value a "an element") (require-value b "an element")))))

;;> any-max
(defun any-max (a b) (if (minusp (any-order a b)) b a))

;;> any-min
(defun any-min (a b) (if (plusp (any-order a b)) b a))

;;> any-finite
(defun any-finite (a)
  (if (integerp a) a (stop-at "an infinite value stands where an integer is needed")))

;;> any-add
(defun any-add (a b)
  (cond ((and (integerp a) (integerp b)) (+ a b))
        ((= (any-sign a) (- (any-sign b))) (stop-at "opposite infinities are added"))
        (t (if (integerp a) b a))))

;;> any-multiply
(defun any-multiply (a b)
  (cond ((and (integerp a) (integerp b)) (* a b))
        ((or (eql a 0) (eql b 0)) (stop-at "an infinite value is multiplied by 0"))
        (t (any-infinity (plusp (* (any-sign a) (any-sign b)))))))

;;> write-plain
(defun write-plain (string)
  (declare (type string string))
  (write-string string))

;;> write-text
(defun write-text (text)
  (declare (type string text))
  (write-string text))

;;> write-integer-line
(defun write-integer-line (name value)
  (declare (type string name) (type integer value))
  (format t "~a = ~d~%" name value))

;;> write-hexadecimal
(defun write-hexadecimal (code)
  (declare (type integer code))
  (format t "~(~2,'0x~)" code))

;;> write-for-unit
(defun write-for-unit (text)
  (declare (type string text))
  (write-string text)
  (data-new ""))

;;> scan-whole
(declaim (type string *scan-whole*))
(defvar *scan-whole* "" "The argument that is being read.")

;;> scan-place
(declaim (type integer *scan-place*))
(defvar *scan-place* 0)

;;> scan-fail
(defun scan-fail (wanted)
  (declare (type string wanted))
  (stop-with 2 "expected ~a at column ~d of `~a`" wanted (1+ *scan-place*) *scan-whole*))

;;> scan-reject
(defun scan-reject (wanted)
  (declare (type string wanted))
  (scan-fail wanted))

;;> scan-exactly
(defun scan-exactly (word)
  (declare (type string word))
  (let ((end (+ *scan-place* (length word))))
    (when (and (<= end (length *scan-whole*)) (string= word *scan-whole* :start2 *scan-place* :end2 end))
      (setf *scan-place* end)
      t)))

;;> scan-while
(defun scan-while (test &optional (most (length *scan-whole*)))
  (declare (type function test) (type integer most))
  (let ((start *scan-place*) (limit (min (length *scan-whole*) (+ *scan-place* most))))
    (setf *scan-place* (or (position-if-not test *scan-whole* :start start :end limit) limit))
    (subseq *scan-whole* start *scan-place*)))

;;> scan-accept
(defun scan-accept (word)
  "Takes the next word, if it is this one."
  (declare (type string word))
  (scan-while (lambda (c) (char<= c #\Space)))
  (flet ((is-in-word (place)
           (and (< -1 place (length *scan-whole*))
                (or (alphanumericp (char *scan-whole* place)) (char= (char *scan-whole* place) #\_)))))
    (let ((end (+ *scan-place* (length word))))
      (and (not (and (is-in-word (1- end)) (is-in-word end))) (scan-exactly word)))))

;;> scan-expect
(defun scan-expect (word)
  (declare (type string word))
  (unless (scan-accept word) (scan-fail word)))

;;> scan-end
(defun scan-end ()
  (scan-accept "")
  (when (< *scan-place* (length *scan-whole*)) (scan-fail "the end")))

;;> scan-character
(defun scan-character ()
  (let ((found (scan-while #'identity 1)))
    (if (string= found "") (scan-fail "a character") (char found 0))))

;;> scan-hexadecimal
(defun scan-hexadecimal ()
  (let ((digits (scan-while (lambda (c) (digit-char-p c 16)) 2)))
    (if (< (length digits) 2) (scan-fail "two hexadecimal digits") (values (parse-integer digits :radix 16)))))

;;> scan-integer
(defun scan-integer ()
  (let* ((is-bracketed (scan-accept "("))
         (sign (if (scan-accept "-") -1 1))
         (digits (scan-while #'digit-char-p)))
    (when (string= digits "") (scan-fail "an integer"))
    (when is-bracketed (scan-expect ")"))
    (* sign (parse-integer digits))))

;;> scan-all-arguments
(defun scan-all-arguments ()
  (setf *scan-whole* (format nil "~{~a~^ ~}" (rest sb-ext:*posix-argv*))))

;;> scan-setting
(defun scan-setting (name)
  "Goes to the value in the argument NAME=VALUE, if there is one."
  (declare (type string name))
  (dolist (argument (rest sb-ext:*posix-argv*) nil)
    (setf *scan-whole* argument *scan-place* 0)
    (when (scan-exactly (format nil "~a=" name)) (return t))))

;;> scan-required
(defun scan-required (name)
  (declare (type string name))
  (unless (scan-setting name) (stop-with 2 "~a has no value; give the argument ~:*~a=VALUE" name)))

;;> integer-argument
(defun integer-argument (name)
  (declare (type string name))
  (scan-required name)
  (prog1 (scan-integer) (scan-end)))

;;> check-settings
(defun check-settings (names)
  "Each argument must set one of the names, which have a space on either side, and none may be set twice."
  (declare (type string names))
  (let ((seen '()))
    (dolist (argument (rest sb-ext:*posix-argv*))
      (let ((name (subseq argument 0 (or (position #\= argument) 0))))
        (when (or (find #\Space name) (not (search (format nil " ~a " name) names)))
          (stop-with 2 "`~a` is not NAME=VALUE for one of the names~a" argument names))
        (when (member name seen :test #'string=) (stop-with 2 "~a is set twice" name))
        (push name seen)))))

;;> run-to-end
(defun run-to-end (start)
  (declare (type function start))
  ;; Under --script, SBCL would die of a full stack without signalling it.
  (setf (sb-alien:extern-alien "lose_on_corruption_p" sb-alien:char) 0)
  (let ((*standard-output* (sb-sys:make-fd-stream 1 :output t :external-format :utf-8 :buffering :full)))
    (handler-case (progn (funcall start) (finish-output))
      (storage-condition () (stop-with 3 "a limit of the machine was reached"))
      (error (fault) (stop-with 1 "~a" fault)))))

;;> program

;;> always
(run-to-end #'program)
